SCAM ?= scam
PREFIX ?= /usr/local
FEATURES ?= ZLIB

# Make does not see a change of settings on its command line: add -B then.
build/config.h: config.h.in Makefile
	$(SCAM) template $< -o $@ --depfile $@.d -D 'prefix=$(PREFIX)' $(FEATURES:%=-D %=1)

-include build/config.h.d
