# SPDX-License-Identifier: MIT

TOOLS := $(addprefix $(O)/bin/,getprop setprop watchprops propctl)
TOOL_OBJECTS := $(call objects,$(wildcard tools/common/*.c))
PROPCTL_OBJECTS := $(call objects,$(call sources,tools/propctl/*.c))
MULTICALL := $(O)/bin/sysprops

user: $(TOOLS)

$(TOOL_OBJECTS) $(PROPCTL_OBJECTS) $(TOOLS:$(O)/bin/%=$(O)/tools/%.o): $(SWITCHES)

ifeq ($(SMALL),0)
$(O)/bin/getprop: $(O)/tools/getprop.o
$(O)/bin/setprop: $(O)/tools/setprop.o
$(O)/bin/watchprops: $(O)/tools/watchprops.o
$(O)/bin/propctl: $(PROPCTL_OBJECTS)
$(O)/bin/propctl: PROGRAM_LIBS = $(PARSE_LIBS) $(SELINUX_LIBS)

$(TOOLS): $(TOOL_OBJECTS) $(PARSE_STATIC) $(LIB_STATIC)
	$(link_program)
else
$(TOOLS:$(O)/bin/%=$(O)/tools/%.o): BASE_CPPFLAGS += -Dmain=$(basename $(@F))_main
$(O)/tools/propctl/main.o $(O)/user/propd/main.o: BASE_CPPFLAGS += -Dmain=$(notdir $(@D))_main

$(MULTICALL): PROGRAM_LIBS = -pthread $(PARSE_LIBS) $(SELINUX_LIBS) $(SYSTEMD_LIBS)
$(MULTICALL): $(call objects,$(wildcard tools/*.c) $(PROPD_SOURCES)) $(TOOL_OBJECTS) \
		$(PROPCTL_OBJECTS) $(PARSE_STATIC) $(LIB_STATIC)
	$(link_program)

$(TOOLS) $(PROPD): $(MULTICALL)
	ln -sf $(<F) $@
endif
