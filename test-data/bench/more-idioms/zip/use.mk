$(foreach n,$(hundred),$(info $(call zip,$(ten:%=k%),$(ten:%=v$n%))))
