# SPDX-License-Identifier: MIT

FILESEXTRAPATHS:prepend := "${SYSPROPS_TOP}:"
SYSPROPS_FILES = "Makefile Kbuild Documentation LICENSES dist include kmod selinux tools user"
SRC_URI = "${@' '.join('file://%s;subdir=source' % name for name in d.getVar('SYSPROPS_FILES').split())}"

# Releases before styhead unpack into WORKDIR.
S = "${@d.getVar('UNPACKDIR') or d.getVar('WORKDIR')}/source"
