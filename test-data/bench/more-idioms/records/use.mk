$(info $(call files,$(hundred:%=app%) $(hundred:%=z%:a) $(hundred:%=y%:so)))
