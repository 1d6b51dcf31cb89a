# SPDX-License-Identifier: MIT

TOOLS := $(addprefix $(O)/bin/,getprop setprop watchprops propctl)

user: $(TOOLS)

$(O)/bin/getprop: $(O)/tools/getprop.o
$(O)/bin/setprop: $(O)/tools/setprop.o
$(O)/bin/watchprops: $(O)/tools/watchprops.o
$(O)/bin/propctl: $(call objects,$(call sources,tools/propctl/*.c))
$(O)/bin/propctl: TOOL_LIBS = $(PARSE_LIBS) $(SELINUX_LIBS)

$(TOOLS): $(call objects,$(wildcard tools/common/*.c)) $(PARSE_STATIC) $(LIB_STATIC) $(SWITCHES)
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) $(PROGRAM_LDFLAGS) -o $@ $(filter %.o,$^) \
		$(PARSE_STATIC) $(LIB_STATIC) $(TOOL_LIBS)
