# As hospitals, without the databases whose waves a teacher has to label.
defaults: [hospitals, _self_]

shares: {ludb: 0.27, qtdb: 0.09, rdb: 0.36, composed: 0.18, cinc2017: 0, ptbxl: 0, svdb: 0}
composed_strips: 3000
refused_strips: 1000
