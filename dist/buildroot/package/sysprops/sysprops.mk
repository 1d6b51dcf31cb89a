################################################################################
#
# sysprops
#
################################################################################

# SPDX-License-Identifier: MIT

SYSPROPS_VERSION = 1.1.0
SYSPROPS_SITE = $(abspath $(BR2_EXTERNAL_SYSPROPS_PATH)/../..)
SYSPROPS_SITE_METHOD = local
SYSPROPS_OVERRIDE_SRCDIR_RSYNC_EXCLUSIONS = --exclude /build
SYSPROPS_LICENSE = MIT, GPL-2.0 (module), GPL-2.0 with Linux-syscall-note (header)
SYSPROPS_LICENSE_FILES = COPYING LICENSES/MIT LICENSES/GPL-2.0 LICENSES/Linux-syscall-note
SYSPROPS_INSTALL_STAGING = YES
SYSPROPS_DEPENDENCIES = \
	host-pkgconf \
	$(if $(BR2_PACKAGE_EXPAT),expat) \
	$(if $(BR2_PACKAGE_LIBSELINUX),libselinux) \
	$(if $(BR2_PACKAGE_PROTOBUF_C),protobuf-c) \
	$(if $(BR2_PACKAGE_SYSTEMD),systemd)

# SELinux gives propd its domain by its file, which the tools must then not share.
SYSPROPS_MAKE_OPTS = \
	$(TARGET_CONFIGURE_OPTS) \
	PREFIX=/usr \
	SMALL=$(if $(BR2_PACKAGE_LIBSELINUX),n,y) \
	WITH_ANDROID=$(BR2_PACKAGE_SYSPROPS_ANDROID) \
	WITH_DOCS=n \
	WITH_EXPAT=$(BR2_PACKAGE_EXPAT) \
	WITH_PROTOBUF=$(BR2_PACKAGE_PROTOBUF_C) \
	WITH_SELINUX=$(BR2_PACKAGE_LIBSELINUX) \
	WITH_SERVICES=$(BR2_PACKAGE_SYSPROPS_SERVICES) \
	WITH_SYSTEMD=$(and $(BR2_PACKAGE_SYSPROPS_SERVICES),$(BR2_PACKAGE_SYSTEMD))

SYSPROPS_INIT = $(if $(BR2_INIT_SYSTEMD),systemd,$(if $(BR2_INIT_NONE),none,busybox))

define SYSPROPS_BUILD_CMDS
	$(TARGET_MAKE_ENV) $(MAKE) -C $(@D) $(SYSPROPS_MAKE_OPTS) user
endef

define SYSPROPS_INSTALL_STAGING_CMDS
	$(TARGET_MAKE_ENV) $(MAKE) -C $(@D) $(SYSPROPS_MAKE_OPTS) \
		WITH_HEADERS=y INIT=none DESTDIR=$(STAGING_DIR) install
endef

define SYSPROPS_INSTALL_TARGET_CMDS
	$(TARGET_MAKE_ENV) $(MAKE) -C $(@D) $(SYSPROPS_MAKE_OPTS) \
		WITH_HEADERS=n INIT=$(SYSPROPS_INIT) DESTDIR=$(TARGET_DIR) install
endef

define SYSPROPS_LINUX_CONFIG_FIXUPS
	$(foreach option,MULTIUSER PROC_FS PROC_SYSCTL EPOLL SIGNALFD EVENTFD FUTEX NET UNIX POSIX_TIMERS,\
		$(call KCONFIG_ENABLE_OPT,CONFIG_$(option))$(sep))
endef

$(eval $(kernel-module))
$(eval $(generic-package))
