# SPDX-License-Identifier: MIT

# An install takes what was built, so "sudo make install" need not repeat the switches.
ifneq ($(and $(filter install,$(MAKECMDGOALS)),$(wildcard $(O)/switches)),)
$(foreach setting,$(join WITH_SELINUX?= WITH_PROTOBUF?= WITH_EXPAT?= WITH_SYSTEMD?= STATIC?= \
	WITH_ANDROID?= WITH_SERVICES?=,$(file <$(O)/switches)),$(eval $(setting)))
endif

STATIC ?= 0
WITH_SELINUX ?= 1
WITH_PROTOBUF ?= 1
WITH_EXPAT ?= 1
WITH_ANDROID ?= 1
WITH_SERVICES ?= 1
# Distributions have no static libsystemd.
WITH_SYSTEMD ?= $(if $(filter 1,$(STATIC)),0,$(WITH_SERVICES))

BASE_CPPFLAGS += $(foreach name,SELINUX PROTOBUF EXPAT SYSTEMD ANDROID SERVICES,\
	-DWITH_$(name)=$(WITH_$(name)))

# NAME_selinux.c is built with WITH_SELINUX=1 and NAME_no_selinux.c without; likewise the others.
unwanted = $(if $(filter 1,$(1)),%_no_$(2).c,$(filter-out %_no_$(2).c,$(filter %_$(2).c,$(3))))
sources = $(filter-out \
	$(call unwanted,$(WITH_SELINUX),selinux,$(wildcard $(1))) \
	$(call unwanted,$(WITH_PROTOBUF),protobuf,$(wildcard $(1))) \
	$(call unwanted,$(WITH_EXPAT),expat,$(wildcard $(1))) \
	$(call unwanted,$(WITH_SYSTEMD),systemd,$(wildcard $(1))),$(wildcard $(1)))

libs_if = $(if $(filter 1,$(1)),$(shell $(PKG_CONFIG) --libs $(if $(filter 1,$(STATIC)),--static) $(2)))
SELINUX_LIBS = $(call libs_if,$(WITH_SELINUX),libselinux)
PROTOBUF_LIBS = $(call libs_if,$(WITH_PROTOBUF),libprotobuf-c)
EXPAT_LIBS = $(call libs_if,$(WITH_EXPAT),expat)
# propd loads libsystemd itself, when it needs it.
SYSTEMD_LIBS = $(if $(filter 1,$(WITH_SYSTEMD)),-ldl)
PROGRAM_LDFLAGS = -Wl,--gc-sections -Wl,--as-needed $(if $(filter 1,$(STATIC)),-static)

PARSE_SOURCES := $(call sources,user/parse/*.c user/parse/*/*.c user/saved/*.c user/util/*.c)
PARSE_STATIC := $(O)/user/libparse.a
PARSE_LIBS = $(PROTOBUF_LIBS) $(EXPAT_LIBS)

# Changes when a switch does, so that what depends on it is built again.
SWITCHES := $(O)/switches
SWITCH_VALUES := $(WITH_SELINUX) $(WITH_PROTOBUF) $(WITH_EXPAT) $(WITH_SYSTEMD) $(STATIC) \
	$(WITH_ANDROID) $(WITH_SERVICES)
ifneq ($(file <$(SWITCHES)),$(SWITCH_VALUES))
.PHONY: $(SWITCHES)
endif
$(SWITCHES):
	@mkdir -p $(@D)
	@echo $(SWITCH_VALUES) >$@

$(call objects,$(PARSE_SOURCES)): $(SWITCHES)

$(PARSE_STATIC): $(call objects,$(PARSE_SOURCES))
	rm -f $@
	$(AR) rcs $@ $^
