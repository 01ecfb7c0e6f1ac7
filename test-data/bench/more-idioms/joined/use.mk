$(foreach n,$(hundred),$(info $(call joined,$(ten:%=/opt/p$n%))))
