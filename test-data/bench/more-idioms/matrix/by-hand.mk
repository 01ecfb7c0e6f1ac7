matrix = $(filter-out $3,$(foreach a,$1,$(addprefix $a-,$2)))
