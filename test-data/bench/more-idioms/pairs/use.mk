$(info $(call pairs,$(thousand:%=KEY%:value) $(hundred:%=FLAG%)))
