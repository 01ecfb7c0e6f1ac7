$(foreach n,$(hundred),$(info $(call environment,arm$n-none-eabi)))
