# The .apk of OpenWrt 25.12 and later. packaging/dist sets the variables and the @WORDS@.
name: "@NAME@"
depends: ["!@OTHER@"] # apk's way to write a conflict
arch: ${ARCH}
version: ${VERSION}
release: 1
description: "@SUMMARY@"
maintainer: ${MAINTAINER}
license: MIT
contents:
  - {src: "${TREE}/usr/bin/@NAME@", dst: "/usr/bin/@NAME@", expand: true}
  - {src: "${TREE}/etc/init.d/apscout", dst: /etc/init.d/apscout, expand: true}
  - {src: "${TREE}/etc/config/apscout", dst: /etc/config/apscout, type: config|noreplace, expand: true}
  - {src: "${TREE}/lib/upgrade/keep.d/apscout", dst: /lib/upgrade/keep.d/apscout, expand: true}
  - {src: "${TREE}/usr/share/licenses/@NAME@.gz", dst: "/usr/share/licenses/@NAME@.gz", expand: true}
scripts:
  postinstall: packaging/openwrt/postinst
  preremove: packaging/openwrt/prerm
apk:
  scripts:
    postupgrade: packaging/openwrt/postinst
