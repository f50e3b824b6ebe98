defaults: [base, _self_]

shares: {simulated: 0.95, nothing: 0.05}
