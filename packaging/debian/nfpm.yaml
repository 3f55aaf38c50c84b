# packaging/dist sets the variables.
name: apscout
arch: ${ARCH}
version: ${VERSION}
section: net
priority: optional
description: |-
  Plan WiFi from what your access points already measure
  Reads signal and noise from the radios, serves them to Prometheus, learns
  what the walls absorb, and says where to add access points.
maintainer: ${MAINTAINER}
license: MIT
contents:
  - {src: "${TREE}/usr", dst: /usr, type: tree, expand: true}
  - {src: packaging/debian/apscout.service, dst: /lib/systemd/system/apscout.service, file_info: {mode: 0644}}
  - {src: packaging/debian/agent.yaml, dst: /etc/apscout/agent.yaml, type: config|noreplace, file_info: {mode: 0644}}
scripts:
  postinstall: packaging/debian/postinst
  preremove: packaging/debian/prerm
  postremove: packaging/debian/postrm
