SCAM ?= scam
CFLAGS ?= -O2 -Wall
LDFLAGS ?=
PREFIX ?= /usr/local
DESTDIR ?=

# Make need not try its built-in rules on every source and header.
MAKEFLAGS += --no-builtin-rules
.SUFFIXES:

PRODUCTS := build/bin/wordfreq build/bin/wordcount build/bin/upcase build/lib/libtally.so

.PHONY: all debug clean compile_commands.json
all debug: $(PRODUCTS)
debug: override CFLAGS += -O0 -g

compile_commands.json:
	$(SCAM) plan --format compdb > $@

clean:
	rm -rf build

# Bring rules.mk up to date, and read it. Where there is no scam, a committed one serves as it is.
$(if $(shell test -f rules.mk && ! command -v $(SCAM) >/dev/null || \
  $(SCAM) --quiet --lib -o rules.mk rules.scm >&2 || echo failed),$(error cannot build rules.mk))
include rules.mk

# To Make a call of a missing function is empty text, so list the functions that this file needs.
$(foreach f,c-config c-library c-program c-install,\
  $(if $(filter undefined,$(origin $f)),$(error rules.mk has no $f)))

$(call c-config,getc_unlocked)

# The name, the folder, and the libraries that it uses directly.
$(call c-library,text,lib/text)
$(call c-library,tally,lib/tally,text)
$(call c-program,wordfreq,app/wordfreq,tally)
$(call c-program,wordcount,app/word count,tally)
$(call c-program,upcase,app/upcase,text)

$(call c-install,$(DESTDIR)$(PREFIX),$(PRODUCTS))
