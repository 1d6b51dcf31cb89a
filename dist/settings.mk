# SPDX-License-Identifier: MIT
# The toolchain, and a record of each setting, so that what it affects is built again.

quote = '$(subst ','\'',$(1))'
given = $(filter command environment,$(firstword $(origin $(1))))
any_given = $(strip $(foreach name,$(1),$(call given,$(name))))

# $(call need_plain_path,WHAT,PATH): make and Kbuild split a path at these.
UNSAFE := : ; % \# $$ " ' \ * ? ( ) & | < > `
is_unsafe = $(strip $(word 2,x$(1)x) $(foreach c,$(UNSAFE),$(findstring $(c),$(1))))
need_plain_path = $(if $(call is_unsafe,$(2)),\
	$(error $(1) must not hold a space or any of $(UNSAFE) but is '$(2)'))

$(if $(O),$(call need_plain_path,O,$(O)),$(error O must name a directory to build in))

# $(call record,FILE,VARIABLE): a file that holds the value, and changes only when that does.
define record_rule
$(1): value := $$($(2))
$(1):
	@mkdir -p $$(@D)
	@printf %s $$(call quote,$$(value)) >$$@
ifneq ($$(file <$(1)),$$($(2)))
.PHONY: $(1)
endif
endef
record = $(eval $(call record_rule,$(1),$(2)))$(1)
settings = $(foreach name,$(1),$(call record,$(O)/settings/$(name),$(name)))

# An install takes what was built, so "sudo make install" need not repeat the settings.
INSTALLING := $(filter install install-strip modules_install,$(MAKECMDGOALS))
recall = $(foreach name,$(if $(INSTALLING),$(1)),\
	$(if $(call given,$(name)),,$(if $(wildcard $(O)/settings/$(name)),\
		$(eval $(name) := $$(file <$(O)/settings/$(name))))))

YES := 1 y Y yes YES on ON true TRUE
NO := 0 n N no NO off OFF false FALSE
as_bit = $(if $(word 2,$(2))$(filter-out $(YES) $(NO),$(2)),\
	$(error $(1) must be 1, y, yes, on or true, or 0, n, no, off or false, not '$(2)'),$(if \
	$(filter $(YES),$(2)),1,0))
# $(call switch,NAME,DEFAULT): leaves 0 or 1 in the variable.
switch = $(eval $(1) ?= $(2))$(eval override $(1) := $(call as_bit,$(1),$($(1))))

# Asked first, since a switch forgets where it came from.
SMALL_GIVEN := $(call given,SMALL)
$(call recall,SMALL)
$(call switch,SMALL,0)
SMALL_CHANGED := $(filter-out $(file <$(O)/settings/SMALL),$(SMALL))

TOOLCHAIN := ARCH CROSS_COMPILE LLVM CC AR STRIP PKG_CONFIG CPPFLAGS CFLAGS LDFLAGS KERNEL_CC
$(if $(call any_given,ARCH CROSS_COMPILE LLVM CC),,\
	$(call recall,$(filter-out $(if $(SMALL_CHANGED),CFLAGS),$(TOOLCHAIN))))

# As for the kernel, LLVM is 1, a suffix such as -14, or a directory that ends in a slash.
llvm_tool = $(filter %/,$(LLVM))$(1)$(filter -%,$(LLVM))
tool = $(if $(LLVM),$(call llvm_tool,$(2)),$(CROSS_COMPILE)$(1))

# An SDK puts a compiler in the environment with options that suit only programs.
ifeq ($(origin CC),default)
CC := $(call tool,gcc,clang)$(if $(and $(LLVM),$(CROSS_COMPILE)), --target=$(notdir $(CROSS_COMPILE:%-=%)))
KERNEL_CC ?= $(if $(LLVM),$(call llvm_tool,clang))
else ifeq ($(origin CC),environment)
KERNEL_CC ?= $(if $(filter -%,$(CC)),,$(CC))
else
KERNEL_CC ?= $(CC)
endif
ifeq ($(origin AR),default)
AR := $(call tool,ar,llvm-ar)
endif
STRIP ?= $(call tool,strip,llvm-strip)
PKG_CONFIG ?= $(CROSS_COMPILE)pkg-config
CFLAGS ?= $(if $(filter 1,$(SMALL)),-Os,-O2) -g

# The same name may stand for another compiler than it did.
COMPILER := $(shell { $(CC) -dumpmachine && $(CC) --version; } 2>/dev/null | head -n 2)

$(O)/settings/checked: $(call settings,$(TOOLCHAIN) COMPILER VERSION SMALL)
	@test -n $(call quote,$(COMPILER)) || \
		{ echo $(call quote,Cannot run the compiler '$(CC)'; install it or set CC.) >&2; exit 1; }
	@touch $@
