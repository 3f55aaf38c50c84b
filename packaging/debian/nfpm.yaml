# packaging/dist sets the variables and the @WORDS@.
name: "@NAME@"
conflicts: ["@OTHER@"]
replaces: ["@OTHER@"]
arch: ${ARCH}
version: ${VERSION}
section: net
priority: optional
description: |-
  @SUMMARY@
  Reads signal and noise from the radios, and serves them to Prometheus. From
  those, apscout learns what the walls absorb and says where to add access points.
suggests: [poppler-utils, librsvg2-bin] # for plans as PDF and SVG
maintainer: ${MAINTAINER}
license: MIT
contents:
  - {src: "${TREE}/usr", dst: /usr, type: tree, expand: true}
  - {src: "${TREE}/apscout.service", dst: /lib/systemd/system/apscout.service, expand: true, file_info: {mode: 0644}}
  - {src: packaging/debian/agent.yaml, dst: /etc/apscout/agent.yaml, type: config|noreplace, file_info: {mode: 0644}}
scripts:
  postinstall: packaging/debian/postinst
  preremove: packaging/debian/prerm
  postremove: packaging/debian/postrm
