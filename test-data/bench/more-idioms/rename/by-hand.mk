rename = $(patsubst src/%.c,$1/%.o,$2)
