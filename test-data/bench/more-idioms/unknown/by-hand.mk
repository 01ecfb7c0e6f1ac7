unknown = $(filter-out $2,$1)
