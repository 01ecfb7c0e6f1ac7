arch = $(if $(filter x86_64,$1),amd64,$(if $(filter aarch64,$1),arm64,$1))
os = $(if $(filter darwin%,$1),darwin,$1)
triple = $(call arch,$(word 1,$(subst -, ,$1)))/$(call os,$(word 3,$(subst -, ,$1)))
