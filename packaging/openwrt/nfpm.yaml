# The .apk of OpenWrt 25.12 and later. packaging/dist sets the variables.
name: apscout
arch: ${ARCH}
version: ${VERSION}
release: 1
description: Plan WiFi from what your access points already measure
maintainer: ${MAINTAINER}
license: MIT
contents:
  - {src: "${TREE}/usr/bin/apscout", dst: /usr/bin/apscout, expand: true}
  - {src: "${TREE}/etc/init.d/apscout", dst: /etc/init.d/apscout, expand: true}
  - {src: "${TREE}/etc/config/apscout", dst: /etc/config/apscout, type: config|noreplace, expand: true}
  - {src: "${TREE}/lib/upgrade/keep.d/apscout", dst: /lib/upgrade/keep.d/apscout, expand: true}
scripts:
  postinstall: packaging/openwrt/postinst
  preremove: packaging/openwrt/prerm
apk:
  scripts:
    postupgrade: packaging/openwrt/postinst
