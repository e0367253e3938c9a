reslot_module(base)
