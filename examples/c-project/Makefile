SCAM ?= scam
CFLAGS ?= -O2 -Wall
LDFLAGS ?=

# Make need not try its built-in rules on every source and header.
MAKEFLAGS += --no-builtin-rules
.SUFFIXES:

.PHONY: all clean
all: build/bin/wordfreq build/bin/wordcount build/bin/upcase

clean:
	rm -rf build

include rules.mk
rules.mk: rules.scm rules-q.scm
	$(SCAM) --quiet --lib -o $@ $<
	@touch $@

# On a fresh clone Make reads this file once without rules.mk, builds it, and starts again.
ifdef c-program
# The name, the folder, and the libraries that it uses directly.
$(call c-library,text,lib/text)
$(call c-library,tally,lib/tally,text)
$(call c-program,wordfreq,app/wordfreq,tally)
$(call c-program,wordcount,app/word count,tally)
$(call c-program,upcase,app/upcase,text)
endif
