$(foreach a,$(ten),$(foreach b,$(ten),$(info $(foreach p,major minor patch,$(call bump,$p,$a.1$b.$b)))))
