# SPDX-License-Identifier: MIT

SUMMARY = "The kernel module behind Android-style system properties"
LICENSE = "GPL-2.0-only"
LIC_FILES_CHKSUM = "file://LICENSES/GPL-2.0;md5=b234ee4d69f5fce4486a80fdaf4a4263"

require sysprops.inc

inherit module

MAKE_TARGETS = "modules"
EXTRA_OEMAKE += "MODULE_DIR=build/module"
MODULES_MODULE_SYMVERS_LOCATION = "build/module"

RPROVIDES:${PN} += "kernel-module-sysprops"
