# SPDX-License-Identifier: MIT
# Runs Kbuild for the module.

KDIR ?= $(or $(KERNEL_SRC),/lib/modules/$(shell uname -r)/build)
$(call need_plain_path,KDIR,$(KDIR))
# Where the kernel was built, if that is not in KDIR.
KERNEL_OUTPUT := $(if $(wildcard $(KDIR)/include/generated/utsrelease.h),,$(KBUILD_OUTPUT))
kernel_file = $(or $(KERNEL_OUTPUT),$(KDIR))/$(1)
KERNEL_RELEASE := $(shell cut -sd'"' -f2 $(call kernel_file,include/generated/utsrelease.h) 2>/dev/null)
NO_HEADERS := there are no kernel headers in $(KDIR); install them or set KDIR

MODULE_DIR ?= $(O)/modules/$(KERNEL_RELEASE)$(ARCH:%=-%)
MODULE := $(MODULE_DIR)/sysprops.ko
MODULE_SOURCES := $(wildcard kmod/*.[ch] kmod/*.sh)

# Kbuild has an O and a CFLAGS of its own, so only these go on from the command line.
MAKEOVERRIDES :=
pass_on = $(foreach name,$(1),\
	$(if $(filter command,$(origin $(name))),$(name)=$(call quote,$($(name)))))
pass_if_set = $(if $(2),$(1)=$(call quote,$(2)))
KBUILD := $(strip -C $(KDIR) M=$(abspath $(MODULE_DIR)) $(call pass_if_set,O,$(abspath $(KERNEL_OUTPUT))) \
	$(foreach name,ARCH CROSS_COMPILE LLVM,$(call pass_if_set,$(name),$($(name)))) \
	$(call pass_if_set,CC,$(KERNEL_CC)) \
	$(call pass_on,LD NM OBJCOPY OBJDUMP READELF HOSTCC LLVM_IAS KCFLAGS KBUILD_EXTRA_SYMBOLS) \
	$(if $(filter 1,$(SMALL)),CFLAGS_MODULE=-Os CC_FLAGS_FTRACE=) $(KBUILD_FLAGS))

.PHONY: modules
ifeq ($(and $(KERNEL_RELEASE),$(wildcard $(KDIR)/Makefile)),)
all:
	@echo "Built userspace, but not the module: $(NO_HEADERS)." >&2
modules:
	@echo "Cannot build the module: $(NO_HEADERS)." >&2; exit 1
else
all: modules
modules: $(MODULE)
endif

# Before Linux 6.13, Kbuild writes beside a module's sources, so each kernel gets links to them.
$(MODULE): Kbuild $(wildcard include/common/*.h include/uapi/linux/*.h) $(MODULE_SOURCES) \
		$(wildcard $(call kernel_file,Module.symvers)) \
		$(call record,$(MODULE_DIR)/arguments,KBUILD)
	$(call need_plain_path,For Kbuild the whole path of O,$(if $(filter /%,$(@D)),,$(CURDIR)/)$(@D))
	@mkdir -p $(@D)/kmod
	@rm -f $$(find $(@D) -type l)
	@ln -s "$$PWD/Kbuild" "$$PWD/include" $(@D)/
	@ln -s $(addprefix "$$PWD"/,$(MODULE_SOURCES)) $(@D)/kmod/
	$(MAKE) $(KBUILD) $(call pass_on,AR V W C) modules
	@touch $@
