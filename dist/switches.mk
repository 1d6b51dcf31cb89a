# SPDX-License-Identifier: MIT
# The parts and libraries that a build can leave out.

FEATURES := SELINUX PROTOBUF EXPAT SYSTEMD ANDROID SERVICES
BUILD_SWITCHES := $(FEATURES:%=WITH_%) STATIC
ALL_SWITCHES := $(BUILD_SWITCHES) WITH_DOCS WITH_HEADERS

$(foreach name,$(filter-out $(ALL_SWITCHES),$(filter WITH_%,$(.VARIABLES))),\
	$(if $(filter command,$(origin $(name))),\
		$(error there is no switch $(name); there are $(ALL_SWITCHES))))

# A switch is not recalled if one that decides its default is given.
$(call recall,$(filter-out $(if $(call any_given,STATIC WITH_SERVICES),WITH_SYSTEMD) \
	$(if $(SMALL_CHANGED),WITH_%),$(ALL_SWITCHES)))

$(call switch,STATIC,0)
$(foreach name,$(filter-out STATIC WITH_SYSTEMD,$(ALL_SWITCHES)),\
	$(call switch,$(name),$(if $(filter 1,$(SMALL)),0,1)))
# Distributions have no static libsystemd.
$(call switch,WITH_SYSTEMD,$(if $(filter 1,$(STATIC) $(SMALL)),0,$(WITH_SERVICES)))
ifeq ($(WITH_SYSTEMD)$(WITH_SERVICES),10)
$(error WITH_SYSTEMD needs WITH_SERVICES)
endif

ifeq ($(SMALL),1)
# Nothing unwinds through the programs, as a C++ exception can through the library.
$(O)/tools/%.o $(O)/user/%.o: BASE_CFLAGS += $(if $(filter $(O)/user/lib/%,$@),,$(NO_UNWINDING))
NO_UNWINDING := -fno-asynchronous-unwind-tables -fno-unwind-tables
# RELRO pads a file to the largest page size. LDFLAGS come later, and can bring it back.
SMALL_LDFLAGS := -Wl,-z,norelro
endif

# $(call with,FEATURE,TEXT)
with = $(if $(filter 1,$(WITH_$(1))),$(2))

# NAME_selinux.c is built with WITH_SELINUX=1 and NAME_no_selinux.c without; likewise the others.
unwanted = $(if $(filter 1,$(1)),%_no_$(2).c,$(filter-out %_no_$(2).c,$(filter %_$(2).c,$(3))))
sources = $(filter-out \
	$(call unwanted,$(WITH_SELINUX),selinux,$(wildcard $(1))) \
	$(call unwanted,$(WITH_PROTOBUF),protobuf,$(wildcard $(1))) \
	$(call unwanted,$(WITH_EXPAT),expat,$(wildcard $(1))) \
	$(call unwanted,$(WITH_SYSTEMD),systemd,$(wildcard $(1))),$(wildcard $(1)))

# Many cross toolchains have the libraries but no pkg-config.
libs = $(shell $(PKG_CONFIG) --libs $(if $(filter 1,$(STATIC)),--static) $(1) 2>/dev/null || \
	echo -l$(1:lib%=%))
SELINUX_LIBS = $(call with,SELINUX,$(call libs,libselinux))
PROTOBUF_LIBS = $(call with,PROTOBUF,$(call libs,libprotobuf-c))
EXPAT_LIBS = $(call with,EXPAT,$(call libs,expat))
# propd loads libsystemd itself, when it needs it.
SYSTEMD_LIBS = $(call with,SYSTEMD,-ldl)
PROGRAM_LDFLAGS = -Wl,--gc-sections -Wl,--as-needed $(SMALL_LDFLAGS) $(if $(filter 1,$(STATIC)),-static)

LIBRARY_CPPFLAGS := $(shell $(PKG_CONFIG) --cflags-only-I $(call with,SELINUX,libselinux) \
	$(call with,PROTOBUF,libprotobuf-c) $(call with,EXPAT,expat) 2>/dev/null)
BASE_CPPFLAGS += $(foreach name,$(FEATURES),-DWITH_$(name)=$(WITH_$(name))) \
	$(patsubst -I%,-idirafter %,$(LIBRARY_CPPFLAGS))

# $(call need_library,FEATURE,HEADER,DEBIAN_PACKAGE)
need_library = $(call with,$(1),echo 'int main(void) { return 0; }' | \
	$(CC) $(BASE_CPPFLAGS) $(CPPFLAGS) $(CFLAGS) $(PROGRAM_LDFLAGS) $(LDFLAGS) -include $(2) \
		-o $@.test -xc - $($(1)_LIBS) 2>>$@.log || { missing=1; \
	echo 'Cannot build with <$(2)>: install its library (on Debian $(3)) or set WITH_$(1)=0.'; };)

# What depends on a switch depends on this. libsysprops does not, and needs no library.
SWITCHES := $(O)/settings/libraries
$(SWITCHES): $(O)/settings/checked $(call settings,$(BUILD_SWITCHES) LIBRARY_CPPFLAGS) \
		| $(call settings,$(filter-out $(BUILD_SWITCHES),$(ALL_SWITCHES)))
	@exec >&2; : >$@.log; missing=; \
	$(call need_library,SELINUX,selinux/selinux.h,libselinux1-dev) \
	$(call need_library,PROTOBUF,protobuf-c/protobuf-c.h,libprotobuf-c-dev) \
	$(call need_library,EXPAT,expat.h,libexpat1-dev) \
	$(call need_library,SYSTEMD,systemd/sd-bus.h,libsystemd-dev) \
	rm -f $@.test; \
	[ -z "$$missing" ] || { echo "The compiler's messages are in $@.log."; exit 1; }
	@touch $@
