# SPDX-License-Identifier: MIT

SUMMARY = "Android-style system properties: daemon, library and tools"
LICENSE = "MIT"
LIC_FILES_CHKSUM = "file://LICENSES/MIT;md5=afd3923d81963553bda7be2ceafc8971"

require sysprops.inc

inherit bash-completion pkgconfig systemd update-rc.d

PACKAGECONFIG ??= "services ${@bb.utils.filter('DISTRO_FEATURES', 'selinux systemd', d)}"
PACKAGECONFIG[android] = "WITH_ANDROID=1,WITH_ANDROID=0"
PACKAGECONFIG[expat] = "WITH_EXPAT=1,WITH_EXPAT=0,expat"
PACKAGECONFIG[protobuf] = "WITH_PROTOBUF=1,WITH_PROTOBUF=0,protobuf-c"
PACKAGECONFIG[selinux] = "WITH_SELINUX=1,WITH_SELINUX=0,libselinux"
PACKAGECONFIG[services] = "WITH_SERVICES=1,WITH_SERVICES=0"
PACKAGECONFIG[small] = "SMALL=1,SMALL=0,,,,selinux"
PACKAGECONFIG[systemd] = "WITH_SYSTEMD=1,WITH_SYSTEMD=0,systemd,libsystemd"

# The man pages' tools are not in OpenEmbedded's core, and the host's must not be used.
EXTRA_OEMAKE = "${PACKAGECONFIG_CONFARGS} WITH_DOCS=1 WITH_HEADERS=1 LOWDOWN= KERNEL_DOC= \
    PREFIX=${prefix} BINDIR=${bindir} SBINDIR=${sbindir} LIBDIR=${libdir} \
    INCLUDEDIR=${includedir} DATADIR=${datadir} SYSCONFDIR=${sysconfdir} \
    LOCALSTATEDIR=${localstatedir} UNITDIR=${systemd_system_unitdir} \
    UDEVDIR=${nonarch_base_libdir}/udev/rules.d"

do_compile() {
	oe_runmake user
}

# The classes remove whichever of the unit and the script the distribution has no use for.
do_install() {
	oe_runmake DESTDIR=${D} INIT=systemd install
	oe_runmake DESTDIR=${D} INIT=busybox install
	mv ${D}${sysconfdir}/init.d/S10propd ${D}${sysconfdir}/init.d/propd
}

SYSTEMD_SERVICE:${PN} = "propd.service"
INITSCRIPT_NAME = "propd"
INITSCRIPT_PARAMS = "defaults 10 90"

FILES:${PN} += "${nonarch_libdir}/sysprops ${nonarch_libdir}/modules-load.d"
CONFFILES:${PN} = "${sysconfdir}/sysprops/acl ${sysconfdir}/sysprops/propd.conf"
RRECOMMENDS:${PN} = "kernel-module-sysprops"
