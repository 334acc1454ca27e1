import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.text.SimpleDateFormat;
import java.util.Calendar;
import java.util.GregorianCalendar;
import java.util.Locale;
import java.util.Map;
import java.util.TimeZone;

/** For each line of ZONE, TIME, COUNT and UNIT, prints their sum, and TIME in the pattern that is the argument. */
public class JavaTimes {
  static final Map<String, Integer> UNITS = Map.of(
      "HOUR", Calendar.HOUR, "DAY", Calendar.DATE, "WEEK", Calendar.WEEK_OF_YEAR,
      "MONTH", Calendar.MONTH, "YEAR", Calendar.YEAR);

  public static void main(String[] args) {
    SimpleDateFormat format = new SimpleDateFormat(args[0], Locale.US);
    format.setTimeZone(TimeZone.getTimeZone("UTC"));
    new BufferedReader(new InputStreamReader(System.in)).lines().forEach(line -> {
      String[] fields = line.split(" ");
      Calendar calendar = new GregorianCalendar(TimeZone.getTimeZone(fields[0]), Locale.US);
      calendar.setTimeInMillis(Long.parseLong(fields[1]));
      String text = format.format(calendar.getTime());
      calendar.add(UNITS.get(fields[3]), Integer.parseInt(fields[2]));
      System.out.println(calendar.getTimeInMillis() + " " + text);
    });
  }
}
