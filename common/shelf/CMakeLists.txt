reslot_module(shelf reslot_base)
