# SPDX-License-Identifier: MIT

LIB_SOURCES := $(wildcard user/lib/*.c)
LIB_SONAME := libsysprops.so.1
LIB_STATIC := $(O)/lib/libsysprops.a
LIB_SHARED := $(O)/lib/libsysprops.so.$(VERSION)

user: $(LIB_STATIC) $(LIB_SHARED)

$(LIB_STATIC): $(call objects,$(LIB_SOURCES))
	@mkdir -p $(@D)
	rm -f $@
	$(AR) rcs $@ $^

$(LIB_SHARED): $(call objects,$(LIB_SOURCES)) user/lib/libsysprops.map
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(SMALL_LDFLAGS) $(LDFLAGS) -shared -Wl,-soname,$(LIB_SONAME) -Wl,-z,defs -Wl,-z,now \
		-Wl,-Bsymbolic-functions -Wl,--version-script=user/lib/libsysprops.map \
		-o $@ $(filter %.o,$^)
	ln -sf $(@F) $(@D)/$(LIB_SONAME)
	ln -sf $(LIB_SONAME) $(@D)/libsysprops.so
