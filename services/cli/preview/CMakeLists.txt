reslot_module(preview reslot_erp)
