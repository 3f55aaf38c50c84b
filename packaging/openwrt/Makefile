# The OpenWrt feed packages, built from the checkout that holds this file:
#   echo "src-link apscout /path/to/apscout/packaging" >>feeds.conf
# It needs the packages feed, with a Go as new as go.mod asks for.
include $(TOPDIR)/rules.mk

APSCOUT_ROOT:=$(realpath $(CURDIR))/../..

PKG_NAME:=apscout
PKG_VERSION:=$(shell sed -n 's/^var Version = "\(.*\)"/\1/p' $(APSCOUT_ROOT)/cmd/internal/cli/version.go)
PKG_RELEASE:=1
PKG_LICENSE:=MIT Apache-2.0 BSD-2-Clause BSD-3-Clause ISC
PKG_LICENSE_FILES:=LICENSE

PKG_BUILD_DEPENDS:=golang/host
PKG_BUILD_PARALLEL:=1
PKG_BUILD_FLAGS:=no-mips16

GO_PKG:=github.com/apscout/apscout
GO_PKG_BUILD_PKG:=$(GO_PKG)/cmd/apscout $(GO_PKG)/cmd/apscout-agent

include $(INCLUDE_DIR)/package.mk
include $(TOPDIR)/feeds/packages/lang/golang/golang-package.mk

define Package/apscout/Default
  SECTION:=net
  CATEGORY:=Network
  SUBMENU:=Wireless
  DEPENDS:=$(GO_ARCH_DEPENDS)
endef

define Package/apscout
  $(call Package/apscout/Default)
  TITLE:=Plan WiFi from what your access points already measure
endef

# Only one of the two names the conflict, or menuconfig finds a circular dependency.
define Package/apscout-agent
  $(call Package/apscout/Default)
  TITLE:=Measure WiFi on a small access point, for apscout to plan from
  CONFLICTS:=apscout
endef

define Package/apscout/description
  Reads signal and noise from the radios, and serves them to Prometheus. From
  those, apscout learns what the walls absorb and says where to add access points.
endef
Package/apscout-agent/description=$(Package/apscout/description)

define Package/apscout/conffiles
/etc/config/apscout
endef
Package/apscout-agent/conffiles=$(Package/apscout/conffiles)

define Build/Prepare
	mkdir -p $(PKG_BUILD_DIR)
	git -C $(APSCOUT_ROOT) archive HEAD | $(TAR) -x -C $(PKG_BUILD_DIR)
endef

# $(1) is the package's root, and $(2) its program.
define InstallProgram
	$(INSTALL_DIR) $(1)/usr/bin $(1)/etc/init.d $(1)/etc/config $(1)/lib/upgrade/keep.d
	$(INSTALL_BIN) $(GO_PKG_BUILD_BIN_DIR)/$(2) $(1)/usr/bin/
	$(INSTALL_BIN) ./files/apscout.init $(1)/etc/init.d/apscout
	$(INSTALL_CONF) ./files/apscout.config $(1)/etc/config/apscout
	$(INSTALL_DATA) ./files/apscout.keep $(1)/lib/upgrade/keep.d/apscout
endef
Package/apscout/install=$(call InstallProgram,$(1),apscout)
Package/apscout-agent/install=$(call InstallProgram,$(1),apscout-agent)

$(eval $(call BuildPackage,apscout))
$(eval $(call BuildPackage,apscout-agent))
