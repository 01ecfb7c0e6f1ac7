find-first = $(firstword $(foreach d,$2,$(filter $d/$1,$3)))
