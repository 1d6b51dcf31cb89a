# SPDX-License-Identifier: MIT
# Runs Kbuild for the module.

# The module can be built apart from the programs, so it has records of its own. A build into a given
# MODULE_DIR, as for the tests' kernels, is not one that a later install should take.
KEEPS_RECORDS := $(if $(MODULE_DIR),,1)
last_built = $(file <$(O)/settings/module_$(1))
LAST_KDIR := $(and $(KEEPS_RECORDS),$(INSTALLING)$(filter modules_uninstall,$(MAKECMDGOALS)),\
	$(call last_built,KDIR))

KDIR ?= $(or $(KERNEL_SRC),$(LAST_KDIR),/lib/modules/$(shell uname -r)/build)
$(call need_plain_path,KDIR,$(KDIR))
SAME_KERNEL := $(filter $(abspath $(LAST_KDIR)),$(abspath $(KDIR)))

# $(call module_setting,NAME,GIVEN,VALUE): sets module_NAME, which an install recalls unless GIVEN.
module_setting = $(eval MODULE_SETTINGS += module_$(1))\
	$(eval module_$(1) := $$(if $$(if $$(2),,$$(SAME_KERNEL)),$$(call last_built,$(1)),$$(3)))
on_command_line = $(filter command,$(origin $(1)))

# Kbuild ignores tools in the environment, where an SDK names those for programs, but not these flags.
KBUILD_TOOLS := LD NM OBJCOPY OBJDUMP READELF HOSTCC
KBUILD_OPTIONS := LLVM_IAS KCFLAGS KCPPFLAGS KBUILD_EXTRA_SYMBOLS

MODULE_SETTINGS :=
$(call module_setting,KDIR,1,$(KDIR))
$(call module_setting,KBUILD_OUTPUT,$(KBUILD_OUTPUT),$(KBUILD_OUTPUT))
$(call module_setting,SMALL,$(SMALL_GIVEN),$(SMALL))
$(foreach name,ARCH CROSS_COMPILE LLVM KERNEL_CC,\
	$(call module_setting,$(name),$(call any_given,ARCH CROSS_COMPILE LLVM CC $(name)),$($(name))))
$(foreach name,$(KBUILD_TOOLS),$(call module_setting,$(name),$(call on_command_line,$(name)),$(if \
	$(call on_command_line,$(name)),$($(name)))))
$(foreach name,$(KBUILD_OPTIONS) KBUILD_FLAGS,\
	$(call module_setting,$(name),$(call given,$(name)),$($(name))))

# Where the kernel was built, if that is not in KDIR.
KERNEL_OUTPUT := $(if $(wildcard $(KDIR)/include/generated/utsrelease.h),,$(module_KBUILD_OUTPUT))
kernel_file = $(or $(KERNEL_OUTPUT),$(KDIR))/$(1)
KERNEL_RELEASE := $(shell cut -sd'"' -f2 $(call kernel_file,include/generated/utsrelease.h) 2>/dev/null)
NO_HEADERS := there are no kernel headers in $(KDIR); install them or set KDIR

MODULE_DIR ?= $(O)/modules/$(KERNEL_RELEASE)$(module_ARCH:%=-%)
MODULE := $(MODULE_DIR)/sysprops.ko
MODULE_SOURCES := $(wildcard kmod/*.[ch] kmod/*.sh)

# Kbuild has an O and a CFLAGS of its own, so only these go on from the command line.
MAKEOVERRIDES :=
pass_on = $(foreach name,$(1),$(if $(call on_command_line,$(name)),$(name)=$(call quote,$($(name)))))
pass_if_set = $(if $(2),$(1)=$(call quote,$(2)))
pass_settings = $(foreach name,$(1),$(call pass_if_set,$(name),$(module_$(name))))
KBUILD := $(strip -C $(KDIR) M=$(abspath $(MODULE_DIR)) $(call pass_if_set,O,$(abspath $(KERNEL_OUTPUT))) \
	$(call pass_settings,ARCH CROSS_COMPILE LLVM) $(call pass_if_set,CC,$(module_KERNEL_CC)) \
	$(call pass_settings,$(KBUILD_TOOLS) $(KBUILD_OPTIONS)) \
	$(if $(filter 1,$(module_SMALL)),CFLAGS_MODULE=-Os CC_FLAGS_FTRACE=) $(module_KBUILD_FLAGS))

.PHONY: modules
all modules: $(if $(KEEPS_RECORDS),$(call settings,$(MODULE_SETTINGS)))
ifeq ($(and $(KERNEL_RELEASE),$(wildcard $(KDIR)/Makefile)),)
all:
	@echo "Built userspace, but not the module: $(NO_HEADERS)." >&2
modules:
	@echo "Cannot build the module: $(NO_HEADERS)." >&2; exit 1
else
all: modules
modules: $(MODULE)
endif

# Kbuild does not notice when a compiler's name comes to stand for another. It may choose that name
# itself, so this asks the one that it last ran.
ask_compiler = { $$(sed -n '1{s/^[^=]*=//;s/ -Wp,-M.*//p;}' $(MODULE_DIR)/kmod/.main.o.cmd) --version | \
	head -n 1; } 2>/dev/null
MODULE_COMPILER := $(shell $(ask_compiler))
ifneq ($(and $(MODULE_COMPILER),$(shell cat $(MODULE_DIR)/compiler 2>/dev/null)),$(MODULE_COMPILER))
STALE_OBJECTS := $(addprefix $(MODULE_DIR)/,compiler *.o .*.o kmod/*.o kmod/probed.h)
.PHONY: $(MODULE)
endif

# Before Linux 6.13, Kbuild writes beside a module's sources, so each kernel gets links to them.
$(MODULE): Kbuild $(wildcard include/common/*.h include/uapi/linux/*.h) $(MODULE_SOURCES) \
		$(wildcard $(call kernel_file,Module.symvers)) \
		$(call record,$(MODULE_DIR)/arguments,KBUILD)
	$(call need_plain_path,For Kbuild the whole path of O,$(if $(filter /%,$(@D)),,$(CURDIR)/)$(@D))
	@mkdir -p $(@D)/kmod
	@rm -f $$(find $(@D) -type l) $(STALE_OBJECTS)
	@ln -s "$$PWD/Kbuild" "$$PWD/include" $(@D)/
	@ln -s $(addprefix "$$PWD"/,$(MODULE_SOURCES)) $(@D)/kmod/
	$(MAKE) $(KBUILD) $(call pass_on,AR V W C) modules
	@$(ask_compiler) >$(@D)/compiler
	@touch $@
