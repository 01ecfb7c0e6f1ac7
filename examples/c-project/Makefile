SCAM ?= scam
CFLAGS ?= -O2 -Wall
LDFLAGS ?=

.PHONY: all clean
all: build/bin/wordfreq build/bin/upcase

clean:
	rm -rf build

# Make builds a file that it is told to include, and then starts again.
# scam leaves an output alone when it would not change, hence the touch.
include build/rules.mk
build/rules.mk: rules.scm rules-q.scm
	$(SCAM) --quiet --lib -o $@ $<
	@touch $@

ifdef c-program
# The name, the folder, and the libraries that it uses directly.
$(call c-library,text,lib/text)
$(call c-library,tally,lib/tally,text)
$(call c-program,wordfreq,app/wordfreq,tally)
$(call c-program,upcase,app/upcase,text)
endif
