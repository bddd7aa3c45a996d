"""ISINs and product codes."""

import re

from stdnum import isin as stdnum_isin
from stdnum.exceptions import InvalidChecksum, ValidationError

from products.errors import Refusal


def valid_isin(text: object) -> str:
    try:
        return str(stdnum_isin.validate(str(text)))
    except InvalidChecksum:
        raise Refusal(f"the ISIN {text} has a wrong check digit") from None
    except ValidationError:
        raise Refusal(f"{str(text)[:40]!r} is not an ISIN") from None


def product_code(text: object) -> str:
    code = str(text).strip()
    if not isinstance(text, str) or not re.fullmatch("[A-Za-z0-9]{1,12}", code):
        raise Refusal(f"{code[:40]!r} is not a product code (up to 12 letters and digits)")
    return code.upper()
