$(foreach n,$(hundred),$(info $(call json-array,$(ten:%=name$n%))))
