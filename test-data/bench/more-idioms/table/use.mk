$(foreach n,$(hundred),$(info $(foreach b,uno pico feather,$(call table,$b))))
