count = $(foreach s,$1,$s=$(words $(filter %$s,$2)))
