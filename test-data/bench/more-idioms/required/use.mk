$(foreach n,$(ten),$(eval VAR$n := $n))
$(foreach n,$(hundred),$(info [$(call required,$(ten:%=VAR%))]))
