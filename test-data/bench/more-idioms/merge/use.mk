$(foreach n,$(hundred),$(info $(call merge,k3,$(ten:%=k%=old) k3=$n)))
