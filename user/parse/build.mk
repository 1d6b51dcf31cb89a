# SPDX-License-Identifier: MIT

PARSE_SOURCES := $(call sources,user/parse/*.c user/parse/*/*.c user/saved/*.c user/util/*.c)
PARSE_STATIC := $(O)/user/libparse.a
PARSE_LIBS = $(PROTOBUF_LIBS) $(EXPAT_LIBS)

$(call objects,$(PARSE_SOURCES)): $(SWITCHES)

$(PARSE_STATIC): $(call objects,$(PARSE_SOURCES))
	rm -f $@
	$(AR) rcs $@ $^
