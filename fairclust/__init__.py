from fairclust.auditor import audit, proportionality, tradeoff
from fairclust.errors import InputError, NoFairPlan
from fairclust.instance import Instance
