SCAM ?= scam
SDKS ?= 1.9.4 1.10.0-rc.1 1.10.0 2.0.1
WANTED_SDK := >=1.9, <2
AXES := os=linux,macos cpu=x86_64,arm64 mode=debug,release

# Bring the libraries up to date, and read them. Where there is no scam, committed ones serve as they are.
$(if $(shell test -f sdk.mk && ! command -v $(SCAM) >/dev/null || \
  $(SCAM) --quiet --lib -o sdk.mk sdk.scm >&2 || echo failed),$(error cannot build sdk.mk))
include sdk.mk
$(if $(shell test -f matrix.mk && ! command -v $(SCAM) >/dev/null || \
  $(SCAM) --quiet --lib -o matrix.mk matrix.scm >&2 || echo failed),$(error cannot build matrix.mk))
include matrix.mk

# To Make a call of a missing function is empty text, so list the functions that this file needs.
$(foreach f,choose-sdk,$(if $(filter undefined,$(origin $f)),$(error sdk.mk has no $f)))
$(foreach f,matrix matrix-value,$(if $(filter undefined,$(origin $f)),$(error matrix.mk has no $f)))

SDK := $(call choose-sdk,$(WANTED_SDK),$(SDKS))

CONFIGURATIONS := $(call matrix,$(AXES),macos-x86_64 arm64-debug)
setting = $(call matrix-value,$(AXES),$@,$1)

.PHONY: all $(CONFIGURATIONS)
all: $(CONFIGURATIONS)
$(CONFIGURATIONS):
	@echo sdk-$(SDK)/cc --target=$(call setting,cpu)-$(call setting,os) \
	  $(if $(filter debug,$(call setting,mode)),-g,-O2) -o $@/app app.c
