# SPDX-License-Identifier: MIT

PROPD_SOURCES := $(call sources,user/propd/*.c user/propd/*/*.c)
ifneq ($(WITH_SERVICES),1)
PROPD_SOURCES := $(filter-out user/propd/services/% user/propd/systemd/%,$(PROPD_SOURCES))
endif
PROPD := $(O)/bin/propd

user: $(PROPD)

$(call objects,$(PROPD_SOURCES)): $(SWITCHES)

ifeq ($(SMALL),0)
$(PROPD): PROGRAM_LIBS = -pthread $(PARSE_LIBS) $(SELINUX_LIBS) $(SYSTEMD_LIBS)
$(PROPD): $(call objects,$(PROPD_SOURCES)) $(PARSE_STATIC) $(LIB_STATIC)
	$(link_program)
endif
