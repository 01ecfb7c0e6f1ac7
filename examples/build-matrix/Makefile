SCAM ?= scam
SDKS ?= 1.9.4 1.10.0-rc.1 1.10.0 2.0.1
AXES := os=linux,macos cpu=x86_64,arm64 mode=debug,release

.PHONY: all
all:

# Make builds the files that it is told to include, and then starts again.
# scam leaves an output alone when it would not change, hence the touch.
include build/version.mk build/matrix.mk
build/%.mk: %.scm %-q.scm
	@$(SCAM) --quiet --lib -o $@ $<
	@touch $@

ifdef matrix
SDK := $(call version-max,$(call version-filter,>=1.9 <2,$(SDKS)))
$(if $(SDK),,$(error none of the SDKs $(SDKS) is suitable))

CONFIGURATIONS := $(call matrix,$(AXES),macos-x86_64 arm64-debug)
setting = $(call matrix-value,$(AXES),$@,$1)

.PHONY: $(CONFIGURATIONS)
all: $(CONFIGURATIONS)
$(CONFIGURATIONS):
	@echo sdk-$(SDK)/cc --target=$(call setting,cpu)-$(call setting,os) \
	  $(if $(filter debug,$(call setting,mode)),-g,-O2) -o $@/app app.c
endif
