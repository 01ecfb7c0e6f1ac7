# The lists of numbers that the workloads of the jobs make their inputs from.
all: ; @:
ten := 0 1 2 3 4 5 6 7 8 9
hundred := $(foreach a,$(ten),$(addprefix $a,$(ten)))
thousand := $(foreach a,$(ten),$(addprefix $a,$(hundred)))
