reslot_module(runtime reslot_base)
