# Packs a release. `cargo xtask build` makes the library that this includes.
include build/release.mk

VERSION := 1.2.0
TRIPLE ?= x86_64-unknown-linux-gnu

.PHONY: archive
archive:
	cargo build --release --target $(TRIPLE)
	tar -czf build/$(call archive-name,greet,$(VERSION),$(TRIPLE)) -C target/$(TRIPLE)/release greet
