# SPDX-License-Identifier: MIT

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
SBINDIR ?= $(PREFIX)/sbin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share
MANDIR ?= $(DATADIR)/man
DOCDIR ?= $(DATADIR)/doc/sysprops
UNITDIR ?= $(PREFIX)/lib/systemd/system
UDEVDIR ?= $(PREFIX)/lib/udev/rules.d

# The system's own prefixes share its /etc and /var. Any other keeps everything inside itself.
system_root = $(filter-out /usr /usr/local,$(PREFIX:%/=%))
SYSCONFDIR ?= $(system_root)/etc
LOCALSTATEDIR ?= $(system_root)/var

# What starts propd: systemd, busybox or none.
INIT ?= systemd

$(O)/user/propd/main.o: $(call settings,SYSCONFDIR)
$(O)/user/propd/main.o print-flags: BASE_CPPFLAGS += -DSYSCONFDIR='"$(SYSCONFDIR)"'

.PHONY: install install-strip uninstall modules_install modules_uninstall
.PHONY: selinux-policy install-selinux-policy uninstall-selinux-policy

# A row is MODE:SOURCE:DESTINATION.
into = $(foreach file,$(wildcard $(3)),$(1):$(file):$(2)/$(notdir $(file:.in=)))

separate_programs = \
	$(foreach tool,$(TOOLS),755:$(tool):$(BINDIR)/$(notdir $(tool))) \
	755:$(PROPD):$(SBINDIR)/propd
# In place of a mode, "link" makes a symbolic link to the source.
sbin_from_bin = $(if $(filter $(dir $(BINDIR)),$(dir $(SBINDIR))),../$(notdir $(SBINDIR)),$(SBINDIR))
one_program = \
	755:$(MULTICALL):$(SBINDIR)/sysprops \
	link:sysprops:$(SBINDIR)/propd \
	$(foreach tool,$(notdir $(TOOLS)),link:$(sbin_from_bin)/sysprops:$(BINDIR)/$(tool))

binary_files = \
	$(if $(filter 1,$(SMALL)),$(one_program),$(separate_programs)) \
	$(call with,ANDROID,$(android_files)) \
	644:$(LIB_SHARED):$(LIBDIR)/$(notdir $(LIB_SHARED))
android_files = 755:$(PROPD_ANDROID):$(SBINDIR)/propd-android

data_files = \
	$(call into,644,$(PREFIX)/lib/sysprops,selinux/debian/*property_contexts) \
	$(call into,644,$(PREFIX)/lib/sysprops/rc.d,dist/rc.d/*.rc)

header_files = \
	644:$(LIB_STATIC):$(LIBDIR)/$(notdir $(LIB_STATIC)) \
	$(call into,644,$(LIBDIR)/pkgconfig,dist/sysprops.pc.in) \
	$(call into,644,$(INCLUDEDIR),include/*.h) \
	$(call into,644,$(INCLUDEDIR)/linux,include/uapi/linux/*.h) \
	$(call into,644,$(INCLUDEDIR)/sysprops/sys,include/sys/*.h) \
	$(call into,644,$(INCLUDEDIR)/sysprops/cutils,include/cutils/*.h)

man_files = $(foreach page,$(1),644:$(page):$(MANDIR)/man$(subst .,,$(suffix $(page)))/$(notdir $(page)))
doc_files = \
	$(call into,644,$(DATADIR)/bash-completion/completions,tools/completion/*) \
	$(call into,644,$(DOCDIR),Documentation/*.md) \
	$(call into,644,$(DOCDIR)/examples,Documentation/examples/*)

files_for_systemd = \
	$(call into,644,$(UNITDIR),dist/systemd/propd.service.in) \
	644:dist/systemd/modules-load.conf:$(PREFIX)/lib/modules-load.d/sysprops.conf \
	$(call into,644,$(UDEVDIR),dist/systemd/*.rules)
files_for_busybox = $(call into,755,$(SYSCONFDIR)/init.d,dist/init.d/*)

# These become the administrator's: never replaced, and removed only if they were not changed.
config_files = $(call into,644,$(SYSCONFDIR)/sysprops,dist/etc/*)

# The policy tools look for interfaces below /usr/share alone.
SELINUXDIR ?= $(if $(system_root),$(DATADIR),/usr/share)/selinux
POLICY_PACKAGE := $(O)/selinux/debian/sysprops.pp
policy_files = \
	644:$(POLICY_PACKAGE):$(SELINUXDIR)/packages/sysprops.pp \
	644:selinux/debian/sysprops.if:$(SELINUXDIR)/devel/include/services/sysprops.if

own_dirs = $(addprefix $(INCLUDEDIR)/sysprops,/sys /cutils /) $(DOCDIR)/examples $(DOCDIR) \
	$(addsuffix /sysprops/rc.d,$(PREFIX)/lib $(SYSCONFDIR)) \
	$(addsuffix /sysprops,$(PREFIX)/lib $(SYSCONFDIR))

staged = $(call quote,$(DESTDIR)$(1))
install_files = DESTDIR=$(call staged,) dist/install-files \
	$(foreach name,VERSION PREFIX BINDIR SBINDIR LIBDIR INCLUDEDIR SYSCONFDIR LOCALSTATEDIR,\
		'$(name)=$($(name))')

$(foreach name,PREFIX BINDIR SBINDIR LIBDIR INCLUDEDIR DATADIR MANDIR DOCDIR UNITDIR UDEVDIR \
		SYSCONFDIR LOCALSTATEDIR,\
	$(if $(filter-out /%,$(firstword $($(name)))),\
		$(error $(name) must be an absolute path, not '$($(name))'))\
	$(call need_plain_path,$(name),$($(name))))

ifneq ($(filter install uninstall install-%,$(MAKECMDGOALS)),)
ifeq ($(filter systemd busybox none,$(INIT)),)
$(error INIT must be systemd, busybox or none, not '$(INIT)')
endif
endif

install install-strip: user $(call with,DOCS,man-if-possible)
	@STRIP=$(call quote,$(STRIP)) $(install_files) $@ $(binary_files)
	@$(install_files) install $(data_files) $(files_for_$(INIT)) \
		$(call with,HEADERS,$(header_files)) $(call with,DOCS,$(doc_files))
	@$(if $(filter 1,$(WITH_DOCS)),$(install_files) install $(call man_files,$(possible_pages)))
	@$(install_files) install-new $(config_files)
	install -d $(call staged,$(SYSCONFDIR)/sysprops/rc.d)
	ln -sf $(notdir $(LIB_SHARED)) $(call staged,$(LIBDIR)/$(LIB_SONAME))
	$(call with,HEADERS,ln -sf $(LIB_SONAME) $(call staged,$(LIBDIR)/libsysprops.so))
	$(if $(DESTDIR)$(system_root),,-ldconfig)

uninstall:
	@$(install_files) remove $(binary_files) $(one_program) $(android_files) $(data_files) \
		$(header_files) $(doc_files) $(files_for_systemd) $(files_for_busybox) \
		$(call man_files,$(MANUAL_PAGES) $(CALL_PAGES))
	@$(install_files) remove-unchanged $(config_files)
	rm -f $(call staged,$(LIBDIR)/$(LIB_SONAME)) $(call staged,$(LIBDIR)/libsysprops.so)
	@for dir in $(own_dirs); do rmdir $(call staged,)$$dir 2>/dev/null || true; done
	$(if $(DESTDIR)$(system_root),,-ldconfig)

# Kbuild's own directory for these changed between releases, and it skips depmod where the headers
# have no System.map.
INSTALL_MOD_PATH ?= $(DESTDIR)
INSTALL_MOD_DIR ?= updates
INSTALL_MOD_STRIP ?= $(if $(filter install-strip,$(MAKECMDGOALS)),--strip-unneeded)
run_depmod = $(if $(INSTALL_MOD_PATH)$(MODLIB),,depmod $(KERNEL_RELEASE))

modules_install: modules
	$(call need_plain_path,For Kbuild DESTDIR,$(INSTALL_MOD_PATH))
	$(MAKE) $(KBUILD) $(call pass_on,MODLIB DEPMOD STRIP) \
		$(call pass_if_set,INSTALL_MOD_STRIP,$(INSTALL_MOD_STRIP)) \
		INSTALL_MOD_PATH='$(abspath $(INSTALL_MOD_PATH))' INSTALL_MOD_DIR='$(INSTALL_MOD_DIR)' \
		modules_install
	$(run_depmod)

modules_uninstall:
	rm -f '$(INSTALL_MOD_PATH)/lib/modules/$(or $(KERNEL_RELEASE),$(error $(NO_HEADERS)))/$(INSTALL_MOD_DIR)'/sysprops.ko*
	$(run_depmod)

SELINUX_DEVEL ?= /usr/share/selinux/devel

selinux-policy: $(POLICY_PACKAGE)

# The reference policy's Makefile works in the current directory. It would prefer the interfaces of
# an installed sysprops to these.
$(POLICY_PACKAGE): $(wildcard selinux/debian/sysprops.*)
	@test -e $(SELINUX_DEVEL)/Makefile || \
		{ echo "Cannot build the policy module: install selinux-policy-dev." >&2; exit 1; }
	@mkdir -p $(@D)
	cp $^ $(@D)/
	@$(MAKE) -C $(@D) -f $(SELINUX_DEVEL)/Makefile NAME=default sysprops.pp \
		header_interfaces='$(filter-out %/sysprops.if,$(wildcard $(SELINUX_DEVEL)/include/*/*.if))'

install-selinux-policy: selinux-policy
	@$(install_files) install $(policy_files)

uninstall-selinux-policy:
	@$(install_files) remove $(policy_files)
