$(foreach n,$(hundred),$(info $(call override-with,$(ten:%=k%=old),k3=$n k7=new extra=1)))
