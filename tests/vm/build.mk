# SPDX-License-Identifier: MIT

GUEST_TOOLS := $(patsubst tests/vm/tools/%.c,$(O)/guest/bin/%,$(wildcard tests/vm/tools/*.c))
GUEST_POLICY := $(O)/guest/sepolicy

.PHONY: guest
guest: user $(GUEST_TOOLS) $(GUEST_POLICY)

# Static, because a dynamic program takes several times as long to start under emulation.
$(GUEST_TOOLS): $(O)/guest/bin/%: $(O)/tests/vm/tools/%.o
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) -static -s -o $@ $^

$(O)/guest/categories.cil: selinux/guest/categories.awk
	@mkdir -p $(@D)
	awk -f $< >$@

$(GUEST_POLICY): $(wildcard selinux/guest/*.cil) $(O)/guest/categories.cil
	secilc -o $@ -f /dev/null $^
