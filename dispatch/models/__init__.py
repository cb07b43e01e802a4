from dispatch.models.account import ApiToken, FormerMembership, Membership, Preference, Role
from dispatch.models.alarm import Alarm, AlarmName
from dispatch.models.camera import Camera, TrafficWeight
from dispatch.models.campaign import Assignment, Booking, Campaign, CampaignPlan, CampaignTask, Team
from dispatch.models.certificate import Certificate
from dispatch.models.contract import ClosedMonth, EarlierValue, Excuse, Holiday
from dispatch.models.fault import Fault, FaultType, HoldReason, RequiredSkill
from dispatch.models.fields import DayKind
from dispatch.models.infos import CrewInfo, JobInfo, TaskInfo
from dispatch.models.notification import AlertChoice, Notification, RouteChange, SentAlert, Subscription
from dispatch.models.plan import DaySaving, PackedPlan, Plan, Route, Stop
from dispatch.models.region import Priority, Region
from dispatch.models.road import RoadTap, StrayTap
from dispatch.models.routine import CheckItem, Completion, Postponement, Routine, RoutineSkill
from dispatch.models.run import MorningAlert, Pulse, Run
from dispatch.models.snapshot import Snapshot
from dispatch.models.technician import Absence, ShiftChange, Skill, Technician, TechnicianSkill
from dispatch.models.travel import BilledElements, CachedPlace, CachedShape, Congestion, TravelTime
from dispatch.models.upload import Upload, ValueMeaning
from dispatch.models.visit import Photo, Tap, Visit

__all__ = [
    "Absence",
    "Alarm",
    "AlarmName",
    "AlertChoice",
    "ApiToken",
    "Assignment",
    "BilledElements",
    "Booking",
    "CachedPlace",
    "CachedShape",
    "Camera",
    "Campaign",
    "CampaignPlan",
    "CampaignTask",
    "Certificate",
    "CheckItem",
    "ClosedMonth",
    "Completion",
    "Congestion",
    "CrewInfo",
    "DayKind",
    "DaySaving",
    "EarlierValue",
    "Excuse",
    "Fault",
    "FaultType",
    "FormerMembership",
    "HoldReason",
    "Holiday",
    "JobInfo",
    "Membership",
    "MorningAlert",
    "Notification",
    "PackedPlan",
    "Photo",
    "Plan",
    "Postponement",
    "Preference",
    "Priority",
    "Pulse",
    "Region",
    "RequiredSkill",
    "RoadTap",
    "Role",
    "Route",
    "RouteChange",
    "Routine",
    "RoutineSkill",
    "Run",
    "SentAlert",
    "ShiftChange",
    "Skill",
    "Snapshot",
    "Stop",
    "StrayTap",
    "Subscription",
    "Tap",
    "TaskInfo",
    "Team",
    "Technician",
    "TechnicianSkill",
    "TrafficWeight",
    "TravelTime",
    "Upload",
    "ValueMeaning",
    "Visit",
]
