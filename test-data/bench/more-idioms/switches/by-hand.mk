switches = $(foreach n,$1,--$(if $(filter $n,$2),enable,disable)-$n)
