file-of = $(if $(word 2,$1),lib/lib$(word 1,$1).$(word 2,$1),bin/$1)
files = $(foreach t,$1,$(call file-of,$(subst :, ,$t)))
