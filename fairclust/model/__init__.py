"""The instance, the plan, and how a plan serves people: checked once, then frozen."""

from fairclust.model.instance import Instance, require_instance, require_instance_type
from fairclust.model.overflow import Parts, checked_overflow, people_without_room, room_at, room_for, total_room
from fairclust.model.plan import NoFairPlan, NoPlan, Plan
from fairclust.model.schema import MAX_K
from fairclust.model.service import Service, encode_plan, serve, service_of, total_distance
