reslot_module(scanner reslot_wire)
