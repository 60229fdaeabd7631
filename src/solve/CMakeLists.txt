kasteleyn_layer(solve kasteleyn_model $<TARGET_NAME_IF_EXISTS:kasteleyn_tjoin>)
