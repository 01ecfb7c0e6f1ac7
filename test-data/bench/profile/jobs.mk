# Jobs that are slow on GNU Make in different ways. `JOB=NAME` does one, and `files/` has 2,000 files.

digits := 0 1 2 3 4 5 6 7 8 9
hundred := $(foreach a,$(digits),$(addprefix $a,$(digits)))
thousand := $(foreach a,$(digits),$(addprefix $a,$(hundred)))
sources := $(foreach a,$(hundred),$(foreach b,0 1 2 3 4,$(addprefix src/module$a/file$b,$(digits:=.c))))

rest = $(wordlist 2,$(words $1),$1)
uniq = $(if $1,$(firstword $1) $(call uniq,$(filter-out $(firstword $1),$1)))
reverse = $(if $1,$(call reverse,$(call rest,$1)) $(firstword $1))
pair = $1=$2
upper = $(subst a,A,$(subst c,C,$(subst e,E,$(subst f,F,$(subst i,I,$(subst l,L,$(subst m,M,$1)))))))
list :=
define rule
$1.o: $1.c config.h
	$$(CC) -c $$<
endef

job.uniq = $(call uniq,$(wordlist 1,1500,$(sources)))
job.reverse = $(call reverse,$(wordlist 1,1200,$(sources)))
job.call = $(foreach a,$(thousand),$(foreach b,$(hundred),$(call pair,$a,$b)))
job.append = $(foreach a,1 2 3,$(foreach b,$(sources),$(eval list += $b)))
job.eval = $(foreach a,$(digits),$(foreach b,$(sources),$(eval $(call rule,$a$b))))
job.sort = $(foreach a,$(hundred),$(if $(sort $(sources)),))
job.patsubst = $(foreach a,$(hundred) $(hundred),$(if $(patsubst src/%.c,out/%.o,$(sources)),))
job.filter = $(foreach a,$(digits),$(if $(filter $(hundred:%=src/other%/%) $(hundred:=%),$(sources)),))
job.subst = $(foreach a,$(hundred),$(if $(call upper,$(sources)),))
job.word = $(foreach a,$(thousand),$(word 4$a,$(sources)))
job.copy = $(foreach a,$(thousand) $(thousand) $(thousand),$(if $(sources),))
job.wildcard = $(foreach a,$(digits) $(digits) $(digits),$(if $(wildcard files/*.c),))

$(if $(job.$(JOB)),)
.DEFAULT_GOAL := all
all: ; @:
