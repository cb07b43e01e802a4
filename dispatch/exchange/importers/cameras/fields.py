"""The fields of a register of cameras."""

from django.utils.translation import gettext_lazy as _

from dispatch.exchange.columns.column import has_digits, is_date, is_whole, is_words, may_be_date, not_a_pair
from dispatch.exchange.columns.field import Field
from dispatch.exchange.columns.place import PLACE
from dispatch.exchange.importers.at_cameras import CAMERA_CODES
from dispatch.exchange.importers.service import active_field, ended_field

TRAFFIC = (
    "traffic trafego trafico trafic transito fluxo flujo flux volume volumen vehicles veiculos vehiculos vehicules"
)
FINES = "fines multas autuacoes infracoes violations citations infractions infracciones denuncias amendes"
LAPSING = "validade validity venc* expir* valid valido valida valable validez caduc* proxima next prochaine due"
CODE_WORDS = "cod* id ident* serial serie numero number num no nr ref"

CAMERAS = (
    Field(
        "code",
        _("Code"),
        f"{CAMERA_CODES} id identificador identifiant identifier numero number id_* feature_id",
        example="RJ07",
    ),
    Field(
        "name",
        _("Name or address"),
        """nome nombre nom camera_name address endereco direccion adresse local local_instalacao locequip
        logradouro location localizacao ubicacion emplacement lieu description descricao descripcion desc_*
        street rodovia road via camera_location site_name location_name location_description intersection""",
        example="Av. Brasil, 2000",
        holds=lambda cell: not_a_pair(cell) and (is_words(cell) or not is_date(cell)),
    ),
    *PLACE,
    Field(
        "daily_traffic",
        _("Daily traffic"),
        f"""vmd vdm aadt adt imd tmja tpda trafego_diario trafico_diario trafic_journalier trafic_quotidien
        volume_diario fluxo_diario volume_medio_diario vehicles_day veiculos_dia vehiculos_dia
        vehicules_jour {TRAFFIC} monthly_traffic weekly_traffic annual_traffic yearly_traffic total_aadt aadt_# vmd_#
        vdm_# imd_# tmja_#""",
        example="18500",
        holds=has_digits,
    ),
    Field(
        "daily_fines",
        _("Fines a day"),
        f"multas_dia fines_day autuacoes_dia {FINES} monthly_fines weekly_fines annual_fines total_multas total_fines",
        example="24",
        holds=has_digits,
    ),
    Field("fines_days", _("Days of fines counted"), "", example="30", in_template=False),
    Field(
        "lanes",
        _("Lanes"),
        """faixas carriles voies faixas_fiscalizadas faixas_monitoradas lanes_monitored number_lanes num_lanes
        lane_count numero_faixas num_faixas n_faixas qtd_faixas qtde_faixas quantidade_faixas qtde_fxs* numero_carriles
        nombre_voies nb_voies""",
        example="2",
        holds=is_whole,
    ),
    Field("loss_per_hour", _("Loss per hour"), "perda_hora perdida_hora perte_heure loss_hour", example="40.50"),
    active_field(label=_("In service")),
    Field("in_service_from", _("In service from"), "em_servico_desde", example="2026-03-01"),
    ended_field("out_of_service_at", _("Out of service since"), "end_date data_fim fecha_baja date_fin"),
    Field(
        "verified_until",
        _("Verified until"),
        """validade_afericao data_validade_afericao vencimento_afericao proxima_afericao validade_verificacao
        proxima_verificacao validade_certificado validade_inmetro aferido_ate verificado_ate validade data_validade
        valido_ate valid_until verification_due calibration_due next_calibration expiry_date vencimento validez""",
        hints=LAPSING,
        never="""contrat* contract garanti* warrant* licen* alvara seguro insurance from desde inicio start manut*
        maint* servic* revis* inspe* visit* limpeza clean*""",
        example="2027-03-31",
        holds=is_date,
        loosely_holds=lambda cell: is_date(cell) or has_digits(cell),
    ),
    Field(
        "verified_on",
        _("Last verified on"),
        "data_afericao ultima_afericao data_verificacao ultima_verificacao last_verified last_calibration",
        hints="afer aferic* aferid* verif* calibra* etalonn*",
        never=f"{LAPSING} until ate",
        example="2026-04-01",
        holds=is_date,
        loosely_holds=may_be_date,
        in_template=False,
    ),
    Field("other_codes", _("Other codes"), "outros_codigos otros_codigos autres_codes", example="RJ07-1 | RJ07-2"),
)
