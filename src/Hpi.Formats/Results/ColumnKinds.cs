namespace Hpi.Formats.Results;

internal enum ColumnKind
{
    Text,
    Flag,
    Integer,
    Number,
}

/// <summary>
/// The types of the columns of hpi's tables, by name. Cells alone would not do: a code looks like a number, and a blank column like
/// nothing, so two runs would give two schemas.
/// </summary>
internal static class ColumnKinds
{
    private static readonly Dictionary<string, ColumnKind> ByName = new (ColumnKind Kind, string Names)[]
    {
        (ColumnKind.Text, "period release month county county_fips zip parcel_id id name subject text sha256 " +
            "file from to valued_at prices_of first_origin last_origin"),
        (ColumnKind.Flag, "frozen in_force"),
        (ColumnKind.Integer, "absent_counties cases count counties entry first_line second_line line henderson horizon kfold_pairs " +
            "next_pairs origins pairs periods properties quarters rank rejected rows sales sales_before transactions window windows " +
            "year years value low high median_price low_middle middle_high high_low_middle high_middle_high"),
        (ColumnKind.Number, "index index_sa index_then index_now standard_error previous first_print change change_percent average " +
            "price first_price second_price previous_price renovated contribution share error variance weight robust_weight fhfa_weight " +
            "one_quarter one_quarter_sa four_quarter five_year real_four_quarter real_five_year " +
            "lower_80 lower_95 upper_80 upper_95 coverage_80 coverage_95 widened_coverage_80 widened_coverage_95 widening " +
            "mean_error rms_error rmse nrmse kfold_mean kfold_median next_mean next_median revision volatility " +
            "ar1 ar2 ma1 ma2 seasonal_ma ljung_box_p m7 q moving_seasonality_ratio"),
    }.SelectMany(kind => kind.Names.Split(' '), (kind, name) => KeyValuePair.Create(name, kind.Kind)).ToDictionary();

    /// <summary>Null for a name that is not listed.</summary>
    public static ColumnKind? Of(string name) => ByName.TryGetValue(name, out var kind) ? kind : null;
}
