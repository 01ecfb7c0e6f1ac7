SCAM ?= scam
SDKS ?= 1.9.4 1.10.0-rc.1 1.10.0 2.0.1
WANTED_SDK := >=1.9, <2
AXES := os=linux,macos cpu=x86_64,arm64 mode=debug,release

.PHONY: all
all:

include sdk.mk matrix.mk
sdk.mk matrix.mk: %.mk: %.scm %-q.scm
	$(SCAM) --quiet --lib -o $@ $<
	@touch $@

# On a fresh clone Make reads this file once without those two, builds them, and starts again.
ifdef choose-sdk
ifdef matrix
SDK := $(call choose-sdk,$(WANTED_SDK),$(SDKS))

CONFIGURATIONS := $(call matrix,$(AXES),macos-x86_64 arm64-debug)
setting = $(call matrix-value,$(AXES),$@,$1)

.PHONY: $(CONFIGURATIONS)
all: $(CONFIGURATIONS)
$(CONFIGURATIONS):
	@echo sdk-$(SDK)/cc --target=$(call setting,cpu)-$(call setting,os) \
	  $(if $(filter debug,$(call setting,mode)),-g,-O2) -o $@/app app.c
endif
endif
