# SPDX-License-Identifier: MIT
# The man pages: lowdown makes them from marked parts of the manual, and kernel-doc from the headers.

ifeq ($(origin LOWDOWN),undefined)
LOWDOWN := $(shell command -v lowdown)
endif
# It comes with the kernel, but some packages of headers leave out what it needs to run.
ifeq ($(origin KERNEL_DOC),undefined)
find_kernel_doc = $(shell for tool in $(addsuffix /scripts/kernel-doc,\
		$(KDIR) $(KDIR)/source /usr/lib/linux-kbuild-* /usr/src/linux-headers-*); do \
	$$tool -none include/cutils/properties.h >/dev/null 2>&1 && echo $$tool && break; done)
KERNEL_DOC = $(eval KERNEL_DOC := $$(find_kernel_doc))$(KERNEL_DOC)
endif
NO_LOWDOWN := lowdown is missing; install it or set LOWDOWN
NO_KERNEL_DOC := the kernel's scripts/kernel-doc is missing; install perl and the kernel's headers, or \
	set KERNEL_DOC

MANUAL := $(wildcard Documentation/*.md)
PUBLIC_HEADERS := include/sysprops.h include/sys/system_properties.h include/cutils/properties.h

MANUAL_PAGES := $(addprefix $(O)/man/,\
	$(shell sed -n 's/^<!-- man \([^ ]*\): .*/\1/p' $(MANUAL) </dev/null))
CALL_PAGES := $(patsubst %,$(O)/man/%.3,\
	$(shell sed -nE '/^\/\*\*$$/{n;s/^ \* (struct )?([a-z0-9_]+).*/\2/p;}' $(PUBLIC_HEADERS)))
# Those for which this machine has the tool.
possible_pages = $(if $(LOWDOWN),$(MANUAL_PAGES)) $(if $(KERNEL_DOC),$(CALL_PAGES))

.PHONY: man man-if-possible manual-pages call-pages
man: manual-pages call-pages

# A board or a cross build often has neither tool, and needs no man page to work.
man-if-possible:
	@$(if $(LOWDOWN),,echo "Leaving out the man pages of the tools and files: $(NO_LOWDOWN)." >&2)
	@$(if $(KERNEL_DOC),,echo "Leaving out the man pages of the C calls: $(NO_KERNEL_DOC)." >&2)
all: $(call with,DOCS,man-if-possible)

# The search for kernel-doc takes a moment, which other goals need not spend.
ifneq ($(call with,DOCS,$(filter all install install-strip,$(or $(MAKECMDGOALS),all))),)
man-if-possible: $(if $(LOWDOWN),manual-pages) $(if $(KERNEL_DOC),call-pages)
endif
manual-pages: $(MANUAL_PAGES)
call-pages: $(O)/man/calls.stamp

$(MANUAL_PAGES): $(MANUAL) Documentation/man/cut.awk Documentation/man/finish.sed $(O)/settings/VERSION
	@$(if $(LOWDOWN),,echo "Cannot make the man pages: $(NO_LOWDOWN)." >&2; exit 1)
	@mkdir -p $(@D)
	@echo '  MAN     $@'
	@awk -v page=$(@F) -f Documentation/man/cut.awk $(MANUAL) >$@.md
	@$(LOWDOWN) -Tman --out-no-smarty --parse-no-super --parse-no-intraemph --parse-no-metadata \
		--parse-no-autolink -o $@.body $@.md
	@printf '%s\n' '.TH $(basename $(@F)) $(subst .,,$(suffix $@)) "" "sysprops $(VERSION)"' \
		.nh '.nr HY 0' '.ad l' >$@
	@sed -f Documentation/man/finish.sed $@.body >>$@
	@rm $@.md $@.body

$(O)/man/calls.stamp: $(PUBLIC_HEADERS) Documentation/man/split.awk $(O)/settings/VERSION
	@$(if $(KERNEL_DOC),,echo "Cannot make the man pages: $(NO_KERNEL_DOC)." >&2; exit 1)
	@mkdir -p $(@D)
	@echo '  MAN     $(@D)/*.3'
	@set -e; for header in $(PUBLIC_HEADERS:include/%=%); do \
		$(KERNEL_DOC) -man include/$$header >$@.roff; \
		awk -v dir=$(@D) -v header=$$header -v version=$(VERSION) \
			-f Documentation/man/split.awk $@.roff; \
	done
	@mv $@.roff $@
