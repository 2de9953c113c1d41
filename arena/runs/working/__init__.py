"""How a worker carries work out: leases, pools of threads, and riding out an outage."""
