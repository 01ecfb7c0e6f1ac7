comma := ,
json-array = [$(subst $() ,$(comma) ,$(patsubst %,"%",$(subst ",\",$1)))]
